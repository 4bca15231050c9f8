// The entry point of dist/langevin-lab.js. Loading it twice is harmless.

import { LangevinLab } from './element';

if (!customElements.get('langevin-lab')) customElements.define('langevin-lab', LangevinLab);
