/** The change has done nothing. */
export class ChangeRefused extends Error {
  constructor(
    readonly problem: 'shutting down' | 'impossible',
    message: string = problem,
  ) {
    super(message);
  }
}
