import { installPackages } from './install.js';
import { runNode, runTool } from './steps.js';
import { requireTools, TEST_TOOLS } from './system-tools.js';

requireTools(TEST_TOOLS);
installPackages();
runTool('@biomejs/biome', 'biome', 'ci', '--error-on-warnings', '.');
runTool('typescript', 'tsc', '--project', 'renderer');
// The build checks the types of everything but the page.
runNode('scripts/build.js');
runNode('scripts/reference.js', '--check');
runTool('vitest', 'vitest', 'run');
runTool('@playwright/test', 'playwright', 'test');
