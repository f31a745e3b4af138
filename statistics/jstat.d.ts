/** The parts of jStat that are used. The package has no types. */
declare module "jstat" {
  const jStat: {
    mean(values: number[]): number;
    median(values: number[]): number;
    variance(values: number[], sample: true): number;
    studentt: {
      inv(probability: number, degreesOfFreedom: number): number;
      cdf(t: number, degreesOfFreedom: number): number;
    };
  };
  export default jStat;
}
