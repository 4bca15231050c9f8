// What the set-up scripts tell someone who is not root to install, on stand-ins for Debian and Ubuntu.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';

const DEBIAN = { id: 'debian', commands: 'apt-get', offered: 'chromium-driver firefox-esr webkit2gtk-driver' };
const UBUNTU_24 = { id: 'ubuntu', commands: 'apt-get snap', offered: 'firefox webkit2gtk-driver' };
const UBUNTU_26 = { ...UBUNTU_24, offered: 'firefox webkitgtk-webdriver' };

/** The message of `step` on a system where no browser starts, and no package is installed. */
function advice(step, { id, commands, offered }) {
  const script = `set -euo pipefail
    source scripts/system.sh
    source scripts/browsers.sh
    distribution() { echo ${id}; }
    has() { [[ " ${commands} " == *" $1 "* ]]; }
    starts() { false; }
    id() { echo 1000; }
    dpkg-query() { false; }
    apt-cache() { if [[ " ${offered} " == *" $2 "* ]]; then echo 'Candidate: 1.0'; else echo 'Candidate: (none)'; fi; }
    ${step}`;
  const { status, stderr } = spawnSync('bash', ['-c', script], { encoding: 'utf8', env: { PATH: process.env.PATH } });
  assert.equal(status, 1, stderr);
  return stderr.trim();
}

const packages = (step, system) => advice(step, system).split('--no-install-recommends ')[1];

test('each distribution is told the names of its own packages', () => {
  assert.equal(packages('install_chromium', DEBIAN), 'chromium chromium-driver');
  assert.equal(packages('install_chromium', UBUNTU_24), 'chromium-browser chromium-chromedriver');
  assert.equal(packages('install_other_browsers', DEBIAN), 'xvfb xauth webkit2gtk-driver firefox-esr');
  assert.equal(packages('install_other_browsers', UBUNTU_24), 'xvfb xauth webkit2gtk-driver firefox');
  assert.equal(packages('install_other_browsers', UBUNTU_26), 'xvfb xauth webkitgtk-webdriver firefox');
});

test('Ubuntu without snapd, as in a container, is told to bring its own Chrome', () => {
  assert.match(advice('install_chromium', { ...UBUNTU_24, commands: 'apt-get' }), /named by CHROME.*no snapd/);
});
