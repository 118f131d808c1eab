declare module "*?kernels" {
  const base64: string;
  export default base64;
}
