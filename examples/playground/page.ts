// What both halves of the page share.

/** The element with this id. */
export const element = <T extends HTMLElement>(id: string): T => document.getElementById(id) as T;

let turn: Promise<unknown> = Promise.resolve();

/** Runs one action at a time, so that none changes the space under another. Shows its error. */
export function enqueue(action: () => Promise<void>): Promise<unknown> {
  return (turn = turn.then(action).catch(showError));
}

/** Shows an error as text, or with none hides the last. */
export function showError(error?: unknown): void {
  const box = element('error');
  box.hidden = error === undefined;
  box.textContent = String(error ?? '');
}
