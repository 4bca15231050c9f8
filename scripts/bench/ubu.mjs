// @ts-check
// The coefficients of UBU with three normals a step, for the baselines in JavaScript.

/**
 * The first half step adds (a, b) times a normal to (x, v). The second adds (c, d) times another, and e times a
 * third to v alone.
 * @param {number} h
 * @param {number} gamma
 */
export function ubuCoefficients(h, gamma) {
  const decay = Math.exp((-gamma * h) / 2);
  const drift = (1 - decay) / gamma;
  // The covariance of a half step's noise.
  const xx = (gamma * h - 3 + 4 * decay - decay * decay) / gamma ** 2;
  const xv = (1 - decay) ** 2 / gamma;
  const vv = 1 - decay * decay;
  const a = Math.sqrt(xx);
  const b = xv / a;
  // The gradient does not see this variance of v, so it is drawn with the second half's noise.
  const deferred = vv - b * b;
  const c = Math.sqrt(xx + drift * drift * deferred);
  const d = (xv + drift * decay * deferred) / c;
  const e = Math.sqrt(vv + decay * decay * deferred - d * d);
  return { h, decay, drift, a, b, c, d, e };
}
