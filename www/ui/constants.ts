// A slider for each constant that `let` defines.

import type { Constant } from '../engine/types';
import type { Control, Edit } from './control';
import { make, setText } from './dom';
import { formatPlain, roundToDigits } from './numbers';

/** More would fill the screen. The rest can still be typed. */
const MAX_SLIDERS = 8;
/** A slider reaches this many times the value that it was made for, in at least so many stops. */
const REACH = 4;
const MIN_STOPS = 40;
const ROUND_MANTISSAS = [5, 2, 1];
/** A count is usually a number of coordinates, so its slider reaches at least and at most this far. */
const COUNT_REACH = [16, 64] as const;

/** Enough to tell stops apart, and few enough to hide the rounding of their products. */
const STOP_DIGITS = 6;

function wholeStops(value: number): number[] {
  const [least, greatest] = COUNT_REACH;
  const length = Math.round(Math.min(Math.max(REACH * value, least), greatest));
  return Array.from({ length }, (_, index) => index + 1);
}

/** From 0 on the side of `value`, or on both sides if that is 0. */
function roundStops(value: number): number[] {
  const reach = REACH * (Math.abs(value) || 1);
  const power = 10 ** Math.floor(Math.log10(reach / MIN_STOPS));
  const mantissa = ROUND_MANTISSAS.find((mantissa) => mantissa * power <= reach / MIN_STOPS) ?? 1;
  const spacing = mantissa * power;
  const intervals = Math.round(reach / spacing);
  const shareBelowZero = (1 - Math.sign(value)) / 2;
  const stop = (index: number): number => (index - shareBelowZero * intervals) * spacing;
  return Array.from({ length: intervals + 1 }, (_, index) => roundToDigits(stop(index), STOP_DIGITS));
}

/** Evenly spaced values, and the constant's own. */
function stopsAround({ value, isCount }: Constant): number[] {
  const stops = isCount ? wholeStops(value) : roundStops(value);
  return [...new Set([...stops, value])].sort((a, b) => a - b);
}

class ConstantSlider {
  readonly element: HTMLElement;
  private readonly input: HTMLInputElement;
  private readonly output = make('b', { 'aria-hidden': 'true' });
  private stops: number[] = [];

  constructor(
    public constant: Constant,
    edit: Edit,
  ) {
    this.input = make('input', { type: 'range', name: `let-${constant.name}`, min: '0', step: '1' });
    this.input.addEventListener('input', () => {
      const [before, after] = this.constant.around;
      edit('let', `${before}${this.stops[this.input.valueAsNumber]}${after}`);
    });
    const label = make('span', {}, make('var', {}, constant.name));
    this.element = make('label', { class: 'slider' }, label, this.output, this.input, make('span', { class: 'marks' }));
  }

  /** The range stays as it is while the slider itself is what changes the value. */
  show(constant: Constant): void {
    if (!this.stops.includes(constant.value) || constant.isCount !== this.constant.isCount)
      this.stops = stopsAround(constant);
    this.constant = constant;
    this.input.max = String(this.stops.length - 1);
    this.input.value = String(this.stops.indexOf(constant.value));
    this.input.setAttribute('aria-valuetext', formatPlain(constant.value));
    setText(this.output, formatPlain(constant.value));
  }
}

export function constantSliders(edit: Edit): Control {
  const element = make('div', { class: 'constants' });
  let sliders: ConstantSlider[] = [];
  return {
    element,
    showRunInfo(info) {
      const constants = info.constants.slice(0, MAX_SLIDERS);
      const isCurrent =
        sliders.length === constants.length &&
        constants.every(({ name }, index) => sliders[index]?.constant.name === name);
      if (!isCurrent) {
        sliders = constants.map((constant) => new ConstantSlider(constant, edit));
        element.replaceChildren(...sliders.map((slider) => slider.element));
      }
      for (const [index, constant] of constants.entries()) sliders[index]?.show(constant);
    },
  };
}
