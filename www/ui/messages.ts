// Errors, warnings and remarks, above the figures.

import type { CheckpointInfo } from '../checkpoints';
import type { InputError, ShownNote, Suggestion } from '../engine/types';
import type { Edit } from './control';
import { button, make, setText } from './dom';

/** Gives the mark a width where the mistake is that something is missing. */
const NO_BREAK_SPACE = '\u00a0';

function suggestionButton({ label, key, value }: Suggestion, edit: Edit): HTMLElement {
  return button(label, () => edit(key, value), { class: 'suggestion' });
}

/** The message, the formula with its mistake marked, and a button for any way to mend it. */
export function describeError({ message, place, suggestion }: InputError, edit: Edit): (Node | string)[] {
  const offer = suggestion ? [suggestionButton(suggestion, edit)] : [];
  if (!place) return [message, ...offer];
  const mark = make('mark', {}, place.wrong || NO_BREAK_SPACE);
  return [`${message} `, make('code', {}, place.before, mark, place.after), ...offer];
}

export class Messages {
  private readonly error = make('div', { role: 'alert' });
  private readonly notes = make('div');
  private readonly offerText = make('span');
  private readonly offer: HTMLElement;
  readonly element: HTMLElement;

  constructor(
    resume: () => void,
    private readonly edit: Edit,
  ) {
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
    line.append(...describeError(error, this.edit));
    if (stale) line.append(' The faded figures are of the previous settings.');
    if (restart) line.append(' ', button('Restart', restart, { name: 'restart' }));
    this.error.replaceChildren(line);
  }

  /** A note's text and its buttons are renewed apart, so that a count that changes does not take a button from under the pointer. */
  showNotes(notes: ShownNote[]): void {
    while (this.notes.children.length > notes.length) this.notes.lastChild?.remove();
    for (const [index, { warning, text, suggestions }] of notes.entries()) {
      const line = this.notes.children[index] ?? this.notes.appendChild(make('p', {}, make('span'), make('span')));
      const [words, buttons] = line.children;
      line.className = warning ? 'warning' : 'remark';
      if (words) setText(words, text);
      const offered = JSON.stringify(suggestions);
      if (!buttons || buttons.getAttribute('data-offered') === offered) continue;
      buttons.setAttribute('data-offered', offered);
      buttons.replaceChildren(...suggestions.map((suggestion) => suggestionButton(suggestion, this.edit)));
    }
  }
}
