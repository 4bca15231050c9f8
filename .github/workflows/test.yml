name: Test

on:
  # On main, the Pages workflow calls this one and waits for it.
  push:
    branches-ignore: [main]
  pull_request:
  workflow_call:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/cache@v4
        with:
          path: ~/.cache/langevin-lab
          key: test-tools-${{ hashFiles('Cargo.lock', 'scripts/tools.sh') }}
      # The runner's chromedriver matches its Chrome, and not its Chromium.
      - run: CHROME="$(command -v google-chrome)" make test
