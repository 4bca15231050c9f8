// The words beside each figure of the theory view, and settings worth trying there.

import type { FigureName, Setting } from '../engine/types';
import type { Edit } from './control';
import { button, make } from './dom';
import { prose } from './prose';

interface Explanation {
  text: string;
  suggestions?: { label: string; key: Setting; value: string }[];
}

const EXPLANATIONS: Partial<Record<FigureName, Explanation>> = {
  forgetting: {
    text: 'Start two copies apart and give them the same noise. Where $U$ is convex, they draw together exponentially. So does the tangent process $(Q, P)$, the derivative of the path by its start, and so does the difference of two tangents. These decays bound $∇u$ and $∇^2u$, and the second bound lifts the rate from $h^{2p−1}$ to $h^{2p}$. In a double well the copies can part, and only their laws still converge.',
    suggestions: [
      { label: 'a double well', key: 'preset', value: 'double-well' },
      { label: 'weak friction', key: 'gamma', value: '0.2' },
      { label: 'the paper’s example', key: 'preset', value: 'paper' },
    ],
  },
  bounded: {
    text: 'Each step’s error grows with $|x|$ and $|v|$, so the proof needs moments that stay bounded for all time. The function $γx^2 + 2xv + v^2$ drifts down wherever it is large, and a small enough step inherits that. This is the only limit that the proof puts on $h$.',
  },
  kolmogorov: {
    text: '$u(x, v, t)$ is how far the mean of $f$ at time $t$ is from $π(f)$, for exact dynamics started at $(x, v)$. It fades as the start is forgotten. Adding it up at the times $0, h, 2h, …$ and multiplying by $h$ gives $φ_h$: all the excess of $f$ that a start will ever cause.',
  },
  terms: {
    text: 'Follow $φ_h$ along a chain, and the error telescopes. The boundary term is its first value less its last. $T_n$ is the exact dynamics’ own noise: it has mean zero and no correlation, and gives the $1/(Nh)$. $S_n$ is what the integrator’s step changes, and $R_n$ is what gradient noise adds. Their means are the bias.',
  },
};

export function explain(figure: FigureName, edit: Edit): Node[] {
  const explanation = EXPLANATIONS[figure];
  if (!explanation) return [];
  const paragraph = make('p', { class: 'prose' }, ...prose(explanation.text));
  if (!explanation.suggestions) return [paragraph];
  const buttons = explanation.suggestions.map(({ label, key, value }) => button(label, () => edit(key, value)));
  return [paragraph, make('div', { class: 'button-row' }, 'Try', ...buttons)];
}
