/** Loads declarations that nobody has needed so far. Each returns once they are registered, and may be called again. */
export interface Loader {
  dialect(name: string): void;
  /** Stops as soon as `isEnough` says so. Every dialect comes before any pass. */
  passes(isEnough: () => boolean): void;
  everything(): void;
}

/** A program that imports its dialects and passes has nothing left to load. The command puts a real loader here. */
export const onDemand: Loader = { dialect() {}, passes() {}, everything() {} };
