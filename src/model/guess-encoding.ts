// chardet goes by statistics, which a short note does not have. So readings that spell nonsense are ruled out first.
import { lazyPackage } from './lazy.ts';

const chardet = lazyPackage<typeof import('chardet')>('chardet');

export const WESTERN = 'windows-1252';
const SAMPLE_LENGTH = 8000;
/** How many points of chardet's confidence one oddity is worth, between Latin code pages. */
const LATIN_MARGIN = 9;
/** chardet gives a short double-byte text 10 points, however well it reads. */
const PAIRS_BONUS = 30;

/** The byte pairs of each double-byte encoding's everyday characters. Of equally good readings, the earlier wins. */
const EVERYDAY_PAIRS: Readonly<Record<string, RegExp>> = {
  shift_jis: /[\x81-\x83\x88-\x98][\x40-\xfc]/,
  'euc-kr': /[\xa1\xb0-\xc8][\xa1-\xfe]/,
  gbk: /[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/,
  'euc-jp': /[\xa1\xa3-\xa5\xb0-\xcf][\xa1-\xfe]/,
  big5: /[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]/,
};
const CENTRAL = ['ąćęłńóśźż', 'áčďéěíňóřšťúůýž', 'áäčďéíĺľňóôŕšťúýž', 'áéíóöőúüű', 'čćđšž', 'ăâîşţ'];
/** The accented letters of the languages that each Latin code page is for. */
const LATIN: Readonly<Record<string, readonly string[]>> = {
  [WESTERN]: 'àâæçéèêëîïôœùûüÿ äöüßé áéíñóúü áàâãçéêíóôõúü åäöæøé àèéìíòóùúçïü áéèëïóöü áðéíóúýþæöø äöõüšž'.split(' '),
  'windows-1250': CENTRAL,
  'iso-8859-2': CENTRAL,
  'windows-1254': ['âçğıîöşûü'],
  'windows-1257': ['ąčęėįšųūž', 'āčēģīķļņšūž'],
};
const OTHER_ALPHABETS =
  'windows-1251 koi8-u windows-1253 iso-8859-7 windows-1255 windows-1256 windows-874 iso-8859-5 ibm866'.split(' ');

/** chardet's names for the encodings whose statistics also hold for one of ours. */
const RELATIVES: Readonly<Record<string, readonly string[]>> = {
  [WESTERN]: ['iso-8859-1'],
  'windows-1250': ['iso-8859-2'],
  'iso-8859-2': ['windows-1250'],
  'windows-1253': ['iso-8859-7'],
  'iso-8859-7': ['windows-1253'],
  'windows-1254': ['iso-8859-9'],
  'windows-1255': ['iso-8859-8'],
  'koi8-u': ['koi8-r'],
  gbk: ['gb18030'],
};

/** What text in an alphabet seldom has, and misread text is full of. */
const ODDITIES = [
  // Unassigned bytes, box drawing, and signs that hardly anyone types.
  /[\x80-\x9f\ufffd\p{Co}\u2500-\u25a0ƒˆ˜¤¦¨¬¯¸ˇ˘˙˛˝‡]/gu,
  // A sign within a word, or at its start.
  /[^\p{L}\p{M}\p{ASCII}\xa0\xad’‘´·–—…“”„«»¿¡°•×£€©®§](?=\p{L})|(?<=\p{L})[¹±¶¼¾£¥¿¡÷]/gu,
  // A capital after a small letter.
  /(?<=\p{Ll})[^\P{Lu}A-Z]|(?<=[^\P{Ll}a-zµß])[A-Z]|(?<=\p{Lu}\p{Lu})[^\P{Ll}a-zß]/gu,
  // Two alphabets in one word.
  /(?<=[a-zA-Z])[^\P{L}\p{sc=Latin}µ]|[^\P{L}\p{sc=Latin}µ](?=[a-zA-Z])/gu,
  // Different accented letters with no plain one near.
  /(?<![a-zA-Z])([À-ÖØ-öø-ž])(?!\1)[À-ÖØ-öø-ž](?![a-zA-Z])/gu,
  /(?<=[^\p{ASCII}\xa0«»“”„…]{2})(?<!\1(.))[À-ÖØ-öø-žªº]/gu,
  // A mark with no letter to sit on, and a final form in the middle of a word.
  /(?<![\p{L}\p{M}])\p{M}|[ςךםןףץة](?=\p{L})/gu,
];

const countOf = (text: string, pattern: RegExp): number => text.match(pattern)?.length ?? 0;

type Decoder = (bytes: Buffer, encoding: string) => string;

interface TrialDecoding {
  readonly encoding: string;
  readonly text: string;
  /** chardet's, from 0 to 100. */
  readonly confidence: number;
  readonly oddities: number;
  /** How many accented letters are not those of the language that fits best. */
  readonly foreign: number;
}

function countForeignLetters(text: string, encoding: string): number {
  const letters = text.toLowerCase().match(/[ß-öø-ž]/g) ?? [];
  const counts = LATIN[encoding]?.map((alphabet) => letters.filter((letter) => !alphabet.includes(letter)).length);
  return counts ? Math.min(...counts) : 0;
}

function countOddities(sample: string, text: string, encoding: string): number {
  const everyday = EVERYDAY_PAIRS[encoding];
  if (!everyday) return ODDITIES.reduce((sum, oddity) => sum + countOf(text, oddity), 0);
  const rare = sample.match(/[\x80-\xff].?/gs)?.filter((pair) => !everyday.test(pair)).length ?? 0;
  // An accented letter and the next one read as a lone character inside a Western word.
  return rare + 2 * countOf(text, /\ufffd|(?<=[a-zA-Z])\P{ASCII}(?!\P{ASCII})|(?<!\P{ASCII})\P{ASCII}(?=[a-z])/gu);
}

/** Most files that are not Unicode are Western, so another reading must be clearly better. */
function beatsWestern(rival: TrialDecoding, western: TrialDecoding): boolean {
  const gain = western.oddities - rival.oddities;
  if (!LATIN[rival.encoding]) return gain >= 2;
  const fit = western.foreign - rival.foreign;
  // A few foreign names in an English note are no reason to switch.
  const lead = (rival.confidence - western.confidence) / LATIN_MARGIN + gain + Math.max(0, fit - 2) / 2;
  return gain >= 0 && gain + fit > 0 && lead >= 1;
}

/** The likeliest encoding of bytes that are not Unicode, and whether its author should check the result. */
export function guessEncoding(bytes: Buffer, decode: Decoder): { encoding: string; isDoubtful: boolean } {
  // Field names and markup would only make everything look English.
  const lines = bytes.toString('latin1').split(/[\n\r]/);
  const passages = lines.filter((line) => /[\x80-\xff]/.test(line));
  const sample = passages
    .map((line) => line.slice(Math.max(0, line.search(/[\x80-\xff]/) - 200)))
    .join('\n')
    .slice(0, SAMPLE_LENGTH);
  const sampleBytes = Buffer.from(sample, 'latin1');
  const matches = chardet().analyse(sampleBytes);
  const read = (encoding: string): TrialDecoding => {
    const text = decode(sampleBytes, encoding);
    const names = [encoding, ...(RELATIVES[encoding] ?? [])];
    const confidence = matches.find(({ name }) => names.includes(name.toLowerCase()))?.confidence ?? 0;
    const [oddities, foreign] = [countOddities(sample, text, encoding), countForeignLetters(text, encoding)];
    return { encoding, text, confidence, oddities, foreign };
  };
  const western = read(WESTERN);
  const highBytes = countOf(sample, /[\x80-\xff]/g);
  const scoreOf = ({ encoding, confidence, oddities, foreign }: TrialDecoding) =>
    confidence +
    (EVERYDAY_PAIRS[encoding] && oddities === 0 ? PAIRS_BONUS : 0) -
    (300 * (oddities + foreign)) / highBytes;
  const [best] = [...Object.keys(EVERYDAY_PAIRS), ...OTHER_ALPHABETS, ...Object.keys(LATIN)]
    .map(read)
    .filter((reading) => beatsWestern(reading, western))
    .sort((a, b) => scoreOf(b) - scoreOf(a));
  const isOdd = highBytes > 1 && western.oddities * 2 >= highBytes;
  return { encoding: best?.encoding ?? WESTERN, isDoubtful: best !== undefined || isOdd };
}
