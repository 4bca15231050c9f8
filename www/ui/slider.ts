// Sliders that move between round values.

import type { RunInfo } from '../engine/types';
import type { Control, Edit } from './control';
import { make, setText } from './dom';

const MANTISSAS = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8];

/** Round values, about evenly spaced in their logarithm. */
export function roundValues(low: number, high: number): number[] {
  const first = Math.floor(Math.log10(low));
  const powers = Array.from({ length: Math.ceil(Math.log10(high)) - first + 1 }, (_, index) => first + index);
  return powers
    .flatMap((power) => MANTISSAS.map((mantissa) => Number(`${mantissa}e${power}`)))
    .filter((x) => x >= low && x <= high);
}

export interface SliderSpec {
  key: string;
  label: string;
  symbol?: string;
  stops(info: RunInfo): number[];
  /** The text beside the slider, and the text of the setting. */
  display?(value: number): string;
  setting?(value: number): string;
  /** Values to mark on the track. */
  marks?(info: RunInfo): { value: number; label: string; title: string; colour: number }[];
}

/** Where `value` lies among `stops`, as a fractional index. */
function place(stops: number[], value: number): number {
  const after = stops.findIndex((stop) => stop >= value);
  const [low = 0, high = 0] = [stops[after - 1], stops[after]];
  return after < 0 ? stops.length - 1 : Math.max(0, after - (high - value) / (high - low || 1));
}

const short = (value: number): string => String(Number(value.toPrecision(3)));

export function powerOfTen(value: number): string {
  const [mantissa = '', power = ''] = value.toExponential(1).split('e');
  const raised = [...String(Number(power))].map((digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻').join('');
  return value >= 0.01 && value < 1e4 ? short(value) : `${mantissa === '1.0' ? '' : `${Number(mantissa)}×`}10${raised}`;
}

export function slider(spec: SliderSpec, edit: Edit): Control {
  const input = make('input', { type: 'range', name: spec.key, min: '0', step: '1' });
  const [output, marks] = [
    make('b', { 'aria-hidden': 'true' }),
    make('span', { class: 'marks', 'aria-hidden': 'true' }),
  ];
  let stops: number[] = [];
  input.addEventListener('input', () => {
    const value = stops[input.valueAsNumber];
    if (value !== undefined) edit(spec.key, (spec.setting ?? String)(value));
  });
  return {
    element: make(
      'label',
      { class: 'slider' },
      make('span', {}, `${spec.label} `, make('var', {}, spec.symbol ?? '')),
      output,
      input,
      marks,
    ),
    showRunInfo(info) {
      const value = info.numbers[spec.key] ?? 0;
      const text = (spec.display ?? short)(value);
      stops = spec.stops(info);
      input.max = String(stops.length - 1);
      input.value = String(Math.round(place(stops, value)));
      setText(output, text);

      const marked = (spec.marks?.(info) ?? []).sort((a, b) => a.value - b.value);
      input.setAttribute('aria-valuetext', [text, ...marked.map(({ title }) => title)].join('; '));
      const inRange = marked.filter(({ value }) => value >= (stops[0] ?? 0) && value <= (stops.at(-1) ?? 0));
      marks.replaceChildren(
        ...inRange.map(({ value, label, title, colour }, index) => {
          // With two marks, each label leans away from the other. With more, the ones between go without.
          const side = index === 0 ? 'before' : 'after';
          const mark = make('i', {
            title,
            class: side,
            'data-label': index === 0 || index === inRange.length - 1 ? label : '',
          });
          mark.style.left = `${(100 * place(stops, value)) / (stops.length - 1)}%`;
          mark.style.color = `var(--series-${colour + 1})`;
          return mark;
        }),
      );
    },
  };
}
