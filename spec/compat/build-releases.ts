import { buildRelease, RELEASES } from '../../scripts/compat/releases';

export default function buildReleases() {
  for (const release of RELEASES) buildRelease(release);
}
