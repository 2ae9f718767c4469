// Central moments in one pass (Welford's method), with the operations in Spark's order so that the digits agree.
import { sparkError } from "../../errors/errors.js";

export type Spread = Pick<Moments, "count" | "second" | "third" | "fourth">;
export type JointSpread = Pick<JointMoments, "count" | "xx" | "yy" | "xy">;

/** Outside a window, Spark merges each state into an empty one. That weighs some terms by zero, which gives NaN for an infinite one. */
function orNaN(value: number, ...terms: number[]): number {
  return terms.every(Number.isFinite) ? value : NaN;
}

/** The sums of the second to fourth powers of the distances from the mean. */
export class Moments {
  count = 0;
  mean = 0;
  second = 0;
  third = 0;
  fourth = 0;

  add(value: number): void {
    const distance = value - this.mean;
    const share = distance / ++this.count;
    const [square, shareSquare] = [distance * distance, share * share];
    this.mean += share;
    this.second += distance * (distance - share);
    this.third = this.third - 3 * share * this.second + distance * (square - shareSquare);
    this.fourth =
      this.fourth -
      4 * share * this.third -
      6 * shareSquare * this.second +
      distance * (distance * square - share * shareSquare);
  }

  /** See {@link orNaN}. */
  merged(): Spread {
    const { count, mean, second, third, fourth } = this;
    const share = mean / count;
    return {
      count,
      second: orNaN(second, mean * share),
      third: orNaN(third, share * share * mean, second),
      fourth: orNaN(fourth, share * share * share * mean, second, third),
    };
  }
}

/** The sums of the products of two columns' distances from their means. */
export class JointMoments {
  count = 0;
  meanX = 0;
  meanY = 0;
  xx = 0;
  yy = 0;
  xy = 0;

  add(x: number, y: number): void {
    const [distanceX, distanceY] = [x - this.meanX, y - this.meanY];
    this.count++;
    this.meanX += distanceX / this.count;
    this.meanY += distanceY / this.count;
    this.xx += distanceX * (x - this.meanX);
    this.yy += distanceY * (y - this.meanY);
    this.xy += distanceX * (y - this.meanY);
  }

  /** See {@link orNaN}. */
  merged(): JointSpread {
    const { count, meanX, meanY, xx, yy, xy } = this;
    const [shareX, shareY] = [meanX / count, meanY / count];
    return { count, xx: orNaN(xx, meanX * shareX), yy: orNaN(yy, meanY * shareY), xy: orNaN(xy, meanX * shareY) };
  }
}

/** Spark's statistics divide as its operator does. */
export function dividedBySpread(dividend: number, spread: number): number {
  if (spread === 0) throw sparkError("DIVIDE_BY_ZERO", "This statistic is undefined for values that do not vary.");
  return dividend / spread;
}
