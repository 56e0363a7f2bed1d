/** An adapter that the system has. */
export interface Offer {
  readonly name: string;
  /** Vulkan, Metal or Direct3D, where that is known. */
  readonly backend?: string;
  readonly adapter: GPUAdapter;
}

/** A source of adapters. */
export interface Provider {
  /** The one that the system picks. */
  preferred(power: GPUPowerPreference): Promise<Offer | undefined>;
  /** All of the system's own. */
  all(): Promise<Offer[]>;
  /** One that runs on the CPU, which may be no part of the system. */
  software(): Promise<Offer | undefined>;
}

/** Whether an adapter runs on the CPU. */
export function isSoftware(info: GPUAdapterInfo | undefined): boolean {
  const words = `${info?.architecture} ${info?.device} ${info?.description}`;
  return !!info?.isFallbackAdapter || /swiftshader|llvmpipe|basic.render/i.test(words);
}

/** What an adapter says of itself. A browser may tell little. */
export function nameOf(info: GPUAdapterInfo | undefined): string {
  const { vendor, architecture, device, description } = info ?? {};
  return [vendor, device || architecture, description].filter(Boolean).join(' ') || 'a GPU';
}

/** The first of each name and back end. */
export function distinct(offers: readonly (Offer | undefined)[]): Offer[] {
  const keyOf = (offer?: Offer): string => `${offer?.name} ${offer?.backend}`;
  return offers.filter(
    (offer, k): offer is Offer =>
      !!offer && offers.findIndex((other) => keyOf(other) === keyOf(offer)) === k,
  );
}
