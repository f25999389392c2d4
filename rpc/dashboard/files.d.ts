/** Made by scripts/build/web.ts. */
declare module 'dashboard-files' {
  const files: readonly (readonly [name: string, content: string])[];
  export default files;
}
