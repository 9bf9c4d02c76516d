import type { BlockDefinition } from '../../engine/index.ts';
import { centroid } from './body/centroid.ts';
import { contraction } from './body/contraction.ts';
import { convergence } from './body/convergence.ts';
import { density } from './body/density.ts';
import { directionChange } from './body/direction-change.ts';
import { equilibrium } from './body/equilibrium.ts';
import { headDirection } from './body/head-direction.ts';
import { impulsivity } from './body/impulsivity.ts';
import { jointAngle } from './body/joint-angle.ts';
import { kineticEnergy } from './body/kinetic-energy.ts';
import { lightness } from './body/lightness.ts';
import { rarity } from './body/rarity.ts';
import { smoothness } from './body/smoothness.ts';
import { sphericity } from './body/sphericity.ts';
import { suddenness } from './body/suddenness.ts';
import { sway } from './body/sway.ts';
import { symmetry } from './body/symmetry.ts';
import { crossCorrelation } from './ensemble/cross-correlation.ts';
import { eventSync } from './ensemble/event-sync.ts';
import { granger } from './ensemble/granger.ts';
import { multiscaleEntropy } from './ensemble/multiscale-entropy.ts';
import { phaseLocking } from './ensemble/phase-locking.ts';
import { recurrence } from './ensemble/recurrence.ts';
import { sampleEntropy } from './ensemble/sample-entropy.ts';
import { butterworth } from './prepare/butterworth.ts';
import { derivative } from './prepare/derivative.ts';
import { envelope } from './prepare/envelope.ts';
import { fillGaps } from './prepare/fill-gaps.ts';
import { onsets } from './prepare/onsets.ts';
import { peaks } from './prepare/peaks.ts';
import { resample } from './prepare/resample.ts';
import { savitzkyGolay } from './prepare/savitzky-golay.ts';
import { spectrum } from './prepare/spectrum.ts';
import { statistics } from './prepare/statistics.ts';

export const analysisBlocks: BlockDefinition[] = [
  fillGaps,
  resample,
  butterworth,
  savitzkyGolay,
  derivative,
  statistics,
  spectrum,
  peaks,
  onsets,
  envelope,
  centroid,
  jointAngle,
  headDirection,
  sway,
  convergence,
  kineticEnergy,
  contraction,
  density,
  sphericity,
  symmetry,
  equilibrium,
  smoothness,
  directionChange,
  rarity,
  lightness,
  suddenness,
  impulsivity,
  crossCorrelation,
  phaseLocking,
  eventSync,
  sampleEntropy,
  multiscaleEntropy,
  recurrence,
  granger,
];
