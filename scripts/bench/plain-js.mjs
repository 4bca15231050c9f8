// @ts-check
// The baseline: UBU on the paper's potential as a careful person writes it in plain JavaScript.
// It has typed arrays, precomputed coefficients, the gradient written out, both normals of each
// polar pair, and three normals a step.

/**
 * Runs in the page, so it may use nothing from outside itself. Returns the mean of x.
 * @param {number} chains
 * @param {number} steps
 * @param {ReturnType<typeof import('./ubu.mjs').ubuCoefficients>} coefficients
 */
export function plainUbu(chains, steps, { h, decay, drift, a, b, c, d, e }) {
  const normals = new Float64Array(3 * chains + 1);
  const xs = new Float64Array(chains).fill(0.2);
  const vs = new Float64Array(chains).fill(-0.3);
  const sums = new Float64Array(chains);
  for (let step = 0; step < steps; step++) {
    for (let i = 0; i < 3 * chains; i += 2) {
      let p = 0;
      let q = 0;
      let s = 0;
      do {
        p = 2 * Math.random() - 1;
        q = 2 * Math.random() - 1;
        s = p * p + q * q;
      } while (s >= 1 || s === 0);
      const scale = Math.sqrt((-2 * Math.log(s)) / s);
      normals[i] = p * scale;
      normals[i + 1] = q * scale;
    }
    for (let i = 0; i < chains; i++) {
      sums[i] += xs[i];
      const y = xs[i] + drift * vs[i] + a * normals[3 * i];
      const w = decay * vs[i] + b * normals[3 * i] - h * (y + Math.cos(y));
      xs[i] = y + drift * w + c * normals[3 * i + 1];
      vs[i] = decay * w + d * normals[3 * i + 1] + e * normals[3 * i + 2];
    }
  }
  return sums.reduce((total, sum) => total + sum) / (chains * steps);
}
