/** Hears how far a long stage has come. `total` is 0 where it is not known. */
export type Progress = (
  stage: 'Reading' | 'Rendering' | 'Converting' | 'Writing' | 'Indexing',
  done: number,
  total: number,
) => void;
