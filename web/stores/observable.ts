import { useLayoutEffect, useState } from 'preact/hooks';

/** A value that lives outside the tree of components, which follow it with `use`. */
export class Observable<Value> {
  readonly #followers = new Set<(value: Value) => void>();

  constructor(public value: Value) {}

  set(value: Value): void {
    this.value = value;
    for (const follower of this.#followers) follower(value);
  }

  use(): Value {
    const [value, setValue] = useState(this.value);
    useLayoutEffect(() => {
      this.#followers.add(setValue);
      setValue(this.value);
      return () => void this.#followers.delete(setValue);
    }, []);
    return value;
  }
}
