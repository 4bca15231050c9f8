// Errors, warnings and remarks, above the figures.

import type { CheckpointInfo } from '../checkpoints';
import type { InputError, Note } from '../engine/types';
import { button, make, setText } from './dom';

/** Gives the mark a width where the mistake is that something is missing. */
const NO_BREAK_SPACE = '\u00a0';

/** The message, and the formula with its mistake marked. */
export function describeError({ message, place }: InputError): (Node | string)[] {
  if (!place) return [message];
  const mark = make('mark', {}, place.wrong || NO_BREAK_SPACE);
  return [`${message} `, make('code', {}, place.before, mark, place.after)];
}

export class Messages {
  private readonly error = make('div', { role: 'alert' });
  private readonly notes = make('div');
  private readonly offerText = make('span');
  private readonly offer: HTMLElement;
  readonly element: HTMLElement;

  constructor(resume: () => void) {
    this.offer = make('p', { hidden: '' }, this.offerText, button('Resume', resume, { name: 'resume' }));
    this.element = make('div', { class: 'messages' }, this.error, this.offer, this.notes);
  }

  showResumeOffer(checkpoint: CheckpointInfo | undefined): void {
    this.offer.hidden = !checkpoint;
    setText(this.offerText, checkpoint ? `An earlier run of this sweep got to T = ${checkpoint.time}. ` : '');
  }

  /** With `stale`, an earlier run is still on screen. With `restart`, the message comes with a button for it. */
  showError(error: InputError | undefined, stale: boolean, restart?: () => void): void {
    if (!error) {
      this.error.replaceChildren();
      return;
    }
    const line = make('p', { class: 'problem' });
    if (error.key) line.append(make('strong', {}, `${error.key}: `));
    line.append(...describeError(error));
    if (stale) line.append(' The faded figures are of the previous settings.');
    if (restart) line.append(' ', button('Restart', restart, { name: 'restart' }));
    this.error.replaceChildren(line);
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
