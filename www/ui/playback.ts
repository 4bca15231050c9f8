// Play, pause, step, reset and seed, with how far the run has come.

import type { Controller, State } from '../controller';
import type { Status } from '../engine/types';
import type { Control, Edit } from './control';
import { button, make, setText } from './dom';

/** The rate of progress is measured over about this long. */
const WINDOW_MS = 5000;

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  if (seconds < 5400) return `${Math.round(seconds / 60)} min`;
  if (seconds > 3.2e7) return 'over a year';
  return seconds < 172800 ? `${Math.round(seconds / 3600)} h` : `${Number((seconds / 86400).toPrecision(2))} days`;
}

export class PlaybackControls implements Control {
  readonly element: HTMLElement;
  readonly progress: HTMLElement;
  private readonly toggle: HTMLButtonElement;
  private readonly steppers: HTMLButtonElement[];
  private readonly seed = make('span', { class: 'seed' });
  private readonly bar = make('progress', { max: '1', value: '0', 'aria-label': 'Progress' });
  private readonly words = make('span');
  private samples: [at: number, progress: number][] = [];
  private state: State = 'loading';

  constructor(
    private readonly controller: Controller,
    edit: Edit,
  ) {
    const play = (): void => {
      const again = controller.state === 'done';
      if (again) controller.restart();
      controller.setPlaying(again || !controller.playing);
    };
    const step = (): void => {
      controller.setPlaying(false);
      controller.jump(1);
    };
    const reseed = (): void => void controller.guard(() => edit('seed', String(controller.core.wasm.freshSeed())));
    this.toggle = button('Pause', play, { class: 'primary', name: 'play' });
    this.steppers = [
      button('Step', step, { name: 'single-step' }),
      button('+1000', () => controller.jump(1000), { name: 'jump', title: 'Jump ahead by 1000 steps' }),
    ];
    const rest = [
      button('Reset', () => controller.restart(), { name: 'reset' }),
      button('New seed', reseed, { name: 'new-seed' }),
    ];
    this.element = make('div', { class: 'button-row' }, this.toggle, ...this.steppers, ...rest);
    this.progress = make('div', { class: 'progress' }, this.seed, this.bar, this.words);
  }

  showSettings(values: Map<string, string>): void {
    const watching = values.get('view')?.toLowerCase() === 'sample';
    for (const stepper of this.steppers) stepper.hidden = !watching;
    this.bar.hidden = watching;
    setText(this.seed, `seed ${values.get('seed')}`);
  }

  showState(state: State): void {
    if (state !== this.state) this.samples = [];
    this.state = state;
    setText(this.toggle, state === 'done' ? 'Again' : this.controller.playing ? 'Pause' : 'Play');
  }

  showStatus({ progress, time }: Status): void {
    const now = performance.now();
    const recent = this.samples.filter(([at, earlier]) => at > now - WINDOW_MS && earlier <= progress);
    this.samples = [...recent, [now, progress]];
    const [since = now, from = progress] = recent[0] ?? [];
    const known = this.state === 'running' && !this.bar.hidden && now - since > 500 && progress > from;
    const left = known ? `${duration(((1 - progress) * (now - since)) / (progress - from) / 1000)} left` : '';
    const share = this.state === 'done' ? 'done' : this.bar.hidden ? '' : `${Math.floor(100 * progress)}%`;
    this.bar.value = progress;
    setText(this.words, [time && `T = ${time}`, share, left].filter(Boolean).join(' · '));
  }
}
