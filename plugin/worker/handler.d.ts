declare module "*?handler" {
  const source: string;
  export default source;
}
