// Refusals, warnings and remarks, above the figures.

import type { CheckpointInfo } from '../checkpoints';
import type { InputError, Note } from '../engine/types';
import { button, make, setText } from './dom';
import { describe } from './field';

export class Messages {
  private readonly problem = make('div', { role: 'alert' });
  private readonly notes = make('div');
  private readonly offerText = make('span');
  private readonly offer: HTMLElement;
  readonly element: HTMLElement;

  constructor(resume: () => void) {
    this.offer = make('p', { hidden: '' }, this.offerText, button('Resume', resume, { name: 'resume' }));
    this.element = make('div', { class: 'messages' }, this.problem, this.offer, this.notes);
  }

  showOffer(kept: CheckpointInfo | undefined): void {
    this.offer.hidden = !kept;
    setText(this.offerText, kept ? `An earlier run of this sweep got to T = ${kept.time}. ` : '');
  }

  /** With `stale`, an earlier run is still on screen. With `restart`, the message comes with a button for it. */
  showError(problem: InputError | undefined, stale: boolean, restart?: () => void): void {
    const key = problem?.key ? [make('strong', {}, `${problem.key}: `)] : [];
    const earlier = stale ? [' The faded figures are of the previous settings.'] : [];
    const action = restart ? [' ', button('Restart', restart, { name: 'restart' })] : [];
    this.problem.replaceChildren(
      ...(problem ? [make('p', { class: 'problem' }, ...key, ...describe(problem), ...earlier, ...action)] : []),
    );
  }

  showNotes(notes: Note[]): void {
    while (this.notes.children.length > notes.length) this.notes.lastChild?.remove();
    for (const [index, { warning, text }] of notes.entries()) {
      const line = this.notes.children[index] ?? this.notes.appendChild(make('p'));
      line.className = warning ? 'warning' : 'remark';
      setText(line, text);
    }
  }
}
