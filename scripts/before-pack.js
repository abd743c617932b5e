// A tarball never holds a missing or stale build, even when it is packed from a fresh clone.
import { prepare } from './prepare.js';

prepare({ needsDevPackages: false });
