// Which controls there are, and in which views.

import type { Catalogue, RunInfo } from '../engine/types';
import { menu, type Options, switcher, toggle } from './choices';
import type { Edit } from './control';
import { coordinates } from './coordinates';
import { DATA_KEYS } from './data';
import { Field } from './field';
import type { Placement } from './layout';
import { powerOfTen, roundValues, type SliderSpec, slider } from './slider';

const VIEWS: Options = [
  ['sample', 'Sample'],
  ['error', 'Error'],
  ['order', 'Order'],
  ['theory', 'Theory'],
];
const AGAINST: Options = [
  ['step', 'step'],
  ['time', 'time'],
  ['cost', 'cost'],
  ['batch', 'batch'],
  ['parts', 'bias, variance'],
];
const MAX_SPEED = Number.MAX_VALUE;

function stableSteps({ methods }: RunInfo): ReturnType<NonNullable<SliderSpec['marks']>> {
  const schemes = new Map(methods.map((method) => [method.label, method]));
  return [...schemes.values()].flatMap(({ label, colour, stableStep: value }) =>
    value ? [{ value, label, colour, title: `${label} is stable below ${value.toPrecision(2)}` }] : [],
  );
}

const STEP: SliderSpec = {
  key: 'step',
  label: 'step',
  symbol: 'h',
  marks: stableSteps,
  // The range follows the potential's fastest oscillation, and reaches past every stable step.
  stops({ curvature }) {
    const largest = 6 / Math.sqrt(curvature && curvature > 0 ? curvature : 1);
    return roundValues(largest / 500, largest);
  },
};
const GAMMA: SliderSpec = {
  key: 'gamma',
  label: 'friction',
  symbol: 'γ',
  stops: () => [0, ...roundValues(0.1, 30)],
};
const SPEED: SliderSpec = {
  key: 'speed',
  label: 'speed',
  stops: () => [0.01, 0.03, 0.1, 0.2, 0.5, 1, 2, 3, 6, 10, 20, 50, 100, 300, 1000, MAX_SPEED],
  display: (value) => (value === MAX_SPEED ? 'max' : `${value}×`),
  setting: (value) => (value === MAX_SPEED ? 'max' : String(value)),
};

const BUDGET: SliderSpec = {
  key: 'budget',
  label: 'budget',
  stops: () => roundValues(100, 1e9),
  display: powerOfTen,
};

const HORIZON: SliderSpec = {
  key: 'horizon',
  label: 'time',
  symbol: 'T',
  stops: () => roundValues(100, 1e12),
  display: powerOfTen,
};
const TOLERANCE: SliderSpec = {
  key: 'tolerance',
  label: 'tolerance ±',
  stops: () => roundValues(1e-5, 1),
  display: powerOfTen,
};
const MOMENT: SliderSpec = {
  key: 'moment',
  label: 'time',
  symbol: 't',
  stops: ({ memory }) => Array.from({ length: 41 }, (_, index) => Number(((index * memory) / 10).toPrecision(2))),
};

export function createControls({ keys, presets }: Catalogue, edit: Edit): Placement[] {
  const examples: Options = presets.map(({ name, title }) => [name, title]);
  const fields = keys.filter(({ role }) => role === 'numbers').filter(({ name }) => !DATA_KEYS.includes(name));
  return [
    { name: 'view', area: 'top', control: switcher('view', 'View', VIEWS, edit, 'tabs') },
    { name: 'preset', area: 'top', control: menu('preset', 'Example', examples, edit) },
    ...fields.map((key): Placement => {
      const main = key.name === 'potential';
      return {
        name: key.name,
        area: main ? 'main' : 'more',
        control: new Field(key, main ? 'potential U' : key.name, edit),
      };
    }),
    { name: 'step', area: 'main', when: { view: ['sample', 'theory'] }, control: slider(STEP, edit) },
    { name: 'gamma', area: 'main', control: slider(GAMMA, edit) },
    { name: 'speed', area: 'main', when: { view: ['sample'] }, control: slider(SPEED, edit) },
    { name: 'against', area: 'main', when: { view: ['error'], against: ['cost'] }, control: slider(BUDGET, edit) },
    { name: 'coordinates', area: 'bar', when: { view: ['sample'] }, control: coordinates(edit) },
    {
      name: 'predict',
      area: 'bar',
      when: { view: ['sample'] },
      control: toggle('predict', 'predicted densities', edit),
    },
    { name: 'horizon', area: { figure: 'predicted' }, control: slider(HORIZON, edit) },
    { name: 'tolerance', area: { figure: 'predicted' }, control: slider(TOLERANCE, edit) },
    { name: 'moment', area: { figure: 'kolmogorov' }, control: slider(MOMENT, edit) },
    {
      name: 'against',
      area: 'bar',
      when: { view: ['error'] },
      control: switcher('against', 'Plot against', AGAINST, edit),
    },
  ];
}
