name: Desktop

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci --ignore-scripts
      - run: npx install-electron
      - run: npm run pack:desktop
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: "false"
      - name: The addon was built, and loads
        run: node -e "require('./native/build/Release/tutti.node')"
      - name: Smoke test
        shell: bash
        run: ${{ runner.os == 'Linux' && 'xvfb-run -a' || '' }} npx playwright test electron
        env:
          TUTTI_NEEDS_ELECTRON: "true"
      - uses: actions/upload-artifact@v4
        with:
          name: tutti-${{ runner.os }}
          if-no-files-found: error
          path: |
            release/*.AppImage
            release/*.dmg
            release/*.exe
