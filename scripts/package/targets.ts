/**
 * The newest release of the newest long-term line that slim images can run. Node 25 and later also link against
 * libatomic, which they lack.
 */
export const NODE_VERSION = '24.24.0';

export interface Target {
  /** As Node and the archive call it. */
  readonly arch: 'x64' | 'arm64';
  /** As `uname -m`, the compilers and qemu do. */
  readonly machine: string;
  readonly debianArch: string;
  /** What `npm view node-linux-ARCH@VERSION dist.integrity` prints. */
  readonly nodeIntegrity: string;
}

export const TARGETS: readonly Target[] = [
  {
    arch: 'x64',
    machine: 'x86_64',
    debianArch: 'amd64',
    nodeIntegrity: 'sha512-xYN4A7XAcYxmqIBttSk7fqc+bJzsZoID7vOkRt0Q15P21Sjc9NdoOQWk94YYs8LQNaCUhN7P0Kz0quC7Q6+/TA==',
  },
  {
    arch: 'arm64',
    machine: 'aarch64',
    debianArch: 'arm64',
    nodeIntegrity: 'sha512-pxQg6NSyNSbDkc/kp1M+AiVWL5piml+GwA7qVlho/cwdJ/7EHbxWGlyM4rnaDtsSN6opRIRQb3mt0tzoslDotQ==',
  },
];
