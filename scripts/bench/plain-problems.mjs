// @ts-check
// The baseline for the six problems: UBU as in plain-js.mjs, with each gradient written out by hand.

/**
 * Runs in the page, so it may use nothing from outside itself. Returns the mean of the first coordinate.
 * @param {Omit<import('./problems.mjs').Problem, 'settings'>} problem
 * @param {number} chains
 * @param {number} steps
 * @param {ReturnType<typeof import('./ubu.mjs').ubuCoefficients>} coefficients
 */
export function plainProblem({ name, dimension, x0, table, batch }, chains, steps, { h, decay, drift, a, b, c, d, e }) {
  const y = new Float64Array(dimension);
  const g = new Float64Array(dimension);
  const cells = Float64Array.from(table?.rows.flat() ?? []);
  const rowCount = table?.rows.length ?? 0;

  function well() {
    g[0] = 4 * y[0] * (y[0] * y[0] - 1);
  }

  function mueller() {
    const p = y[0];
    const q = y[1];
    const first = -200 * Math.exp(-(p - 1) * (p - 1) - 10 * q * q);
    const second = -100 * Math.exp(-p * p - 10 * (q - 0.5) * (q - 0.5));
    const third =
      -170 * Math.exp(-6.5 * (p + 0.5) * (p + 0.5) + 11 * (p + 0.5) * (q - 1.5) - 6.5 * (q - 1.5) * (q - 1.5));
    const fourth = 15 * Math.exp(0.7 * (p + 1) * (p + 1) + 0.6 * (p + 1) * (q - 1) + 0.7 * (q - 1) * (q - 1));
    g[0] =
      (-2 * (p - 1) * first -
        2 * p * second +
        (11 * (q - 1.5) - 13 * (p + 0.5)) * third +
        (1.4 * (p + 1) + 0.6 * (q - 1)) * fourth) /
      30;
    g[1] =
      (-20 * q * first -
        20 * (q - 0.5) * second +
        (11 * (p + 0.5) - 13 * (q - 1.5)) * third +
        (0.6 * (p + 1) + 1.4 * (q - 1)) * fourth) /
      30;
  }

  function ring() {
    for (let i = 0; i < dimension; i++) {
      const neighbours = y[i === 0 ? dimension - 1 : i - 1] + y[i === dimension - 1 ? 0 : i + 1];
      g[i] = y[i] * (y[i] * y[i] + 1) - neighbours;
    }
  }

  /** Batches are drawn with replacement, which is cheaper than our own. */
  function regression() {
    const isLinear = name === 'linear';
    const count = batch ?? rowCount;
    const scale = rowCount / count;
    g.set(y);
    for (let place = 0; place < count; place++) {
      const start = (batch ? Math.floor(Math.random() * rowCount) : place) * (dimension + 1);
      let z = 0;
      for (let i = 0; i < dimension; i++) z += cells[start + i] * y[i];
      const slope = scale * ((isLinear ? z : 1 / (1 + Math.exp(-z))) - cells[start + dimension]);
      for (let i = 0; i < dimension; i++) g[i] += slope * cells[start + i];
    }
  }

  const gradient = { well, mueller, ring }[name] ?? regression;
  const size = chains * dimension;
  const normals = new Float64Array(3 * size + 1);
  const xs = new Float64Array(size).fill(x0);
  const vs = new Float64Array(size);

  function drawNormals() {
    for (let i = 0; i < 3 * size; i += 2) {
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
  }

  function step() {
    let sum = 0;
    for (let first = 0; first < size; first += dimension) {
      sum += xs[first];
      for (let i = 0, at = first; i < dimension; i++, at++) y[i] = xs[at] + drift * vs[at] + a * normals[3 * at];
      gradient();
      for (let i = 0, at = first; i < dimension; i++, at++) {
        const w = decay * vs[at] + b * normals[3 * at] - h * g[i];
        xs[at] = y[i] + drift * w + c * normals[3 * at + 1];
        vs[at] = decay * w + d * normals[3 * at + 1] + e * normals[3 * at + 2];
      }
    }
    return sum;
  }

  let total = 0;
  for (let count = 0; count < steps; count++) {
    drawNormals();
    total += step();
  }
  return total / (chains * steps);
}
