const stateWords = 624;
const middleWord = 397;

/** The 32-bit Mersenne Twister behind `rtsrand` and `rtrand`: C++'s `std::mt19937`. */
export class MersenneTwister {
  private readonly state = new Uint32Array(stateWords);
  private index = 0;

  constructor(seed: bigint) {
    const { state } = this;
    state[0] = Number(BigInt.asUintN(32, seed));
    for (let i = 1; i < stateWords; i++) state[i] = Math.imul(1812433253, state[i - 1] ^ (state[i - 1] >>> 30)) + i;
  }

  next(): number {
    const { state, index } = this;
    this.index = (index + 1) % stateWords;
    const joined = (state[index] & 0x80000000) | (state[this.index] & 0x7fffffff);
    let word = state[(index + middleWord) % stateWords] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
    state[index] = word;
    word ^= word >>> 11;
    word ^= (word << 7) & 0x9d2c5680;
    word ^= (word << 15) & 0xefc60000;
    return (word ^ (word >>> 18)) >>> 0;
  }

  /** A uniform number in [0, largest], by Lemire's method, one word at a time. */
  upTo(largest: bigint): bigint {
    if (largest >> 32n) {
      for (;;) {
        const value = (this.upTo(largest >> 32n) << 32n) + BigInt(this.next());
        if (value <= largest) return value;
      }
    }
    const range = largest + 1n;
    for (;;) {
      const product = BigInt(this.next()) * range;
      if (BigInt.asUintN(32, product) >= 2n ** 32n % range) return product >> 32n;
    }
  }
}
