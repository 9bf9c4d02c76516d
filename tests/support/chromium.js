import { findChromium } from '../../scripts/system-tools.js';

/** The system's Chromium, with WebGL in software where there is no GPU. */
export const launchOptions = {
  executablePath: findChromium(),
  args: ['--enable-unsafe-swiftshader', '--disable-quic'],
};
