// The mirrors that exist. This is apart from their code, which a page loads only with a device.

/** What the program's order needs of a mirror. */
export interface Mirrored {
  settle(): Promise<void> | undefined;
  download<T>(then: () => T): Promise<T>;
  release(): void;
}

/** The mirrors that have not been released. */
export const live = new Set<WeakRef<Mirrored>>();

/** The mirrors that an await must bring up to date, because users reach one side unseen. */
export const unsettled = new Set<Mirrored>();

/** Every mirror that is in use. */
export const liveMirrors = (): Mirrored[] => [...live].flatMap((mirror) => mirror.deref() ?? []);
