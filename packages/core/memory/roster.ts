// A list for entries that come and go quickly. A Set or Map would not do: its discarded tables
// keep their entries alive until a full collection, and so the memory that those hold.

/** An entry's place in a {@link Roster}. */
export interface Place<T> {
  readonly value: T;
  previous?: Place<T>;
  next?: Place<T>;
}

/** Values in the order of their arrival. */
export class Roster<T> {
  size = 0;
  first?: Place<T>;
  #last?: Place<T>;

  add(value: T): Place<T> {
    const place = { value, previous: this.#last, next: undefined };
    if (this.#last) this.#last.next = place;
    else this.first = place;
    this.size++;
    return (this.#last = place);
  }

  /** Removes a place that is in it. */
  remove(place: Place<T>): void {
    const { previous, next } = place;
    if (previous) previous.next = next;
    else this.first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    place.previous = place.next = undefined;
    this.size--;
  }
}
