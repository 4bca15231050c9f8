// Round numbers for sliders, and numbers as text.

/** Ten to a decade, about evenly spaced in their logarithm. */
const MANTISSAS = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];
/** Numbers in this range take at most four characters without a power of ten. */
const MIN_PLAIN = 0.01;
const MAX_PLAIN = 1e4;

/** The round values from `low` to `high`. */
export function roundValues(low: number, high: number): number[] {
  const values: number[] = [];
  for (let power = Math.floor(Math.log10(low)); power <= Math.ceil(Math.log10(high)); power++) {
    // Parsing gives the nearest double, which multiplying by a power of ten would not.
    values.push(...MANTISSAS.map((mantissa) => Number(`${mantissa}e${power}`)));
  }
  return values.filter((value) => value >= low && value <= high);
}

export const roundToDigits = (value: number, digits: number): number => Number(value.toPrecision(digits));

export const formatPlain = (value: number): string => String(roundToDigits(value, 3));

function superscript(integer: number): string {
  const raise = (sign: string): string => (sign === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'.charAt(Number(sign)));
  return [...String(integer)].map(raise).join('');
}

/** Such as 250, 10⁷ or 2.5×10⁻³. */
export function formatScientific(value: number): string {
  if (value >= MIN_PLAIN && value < MAX_PLAIN) return formatPlain(value);
  const [mantissa = 1, exponent = 0] = value.toExponential(1).split('e').map(Number);
  const factor = mantissa === 1 ? '' : `${mantissa}×`;
  return `${factor}10${superscript(exponent)}`;
}
