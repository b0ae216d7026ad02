import { formatTimestamp, parseTimestamp } from '../model/dates.ts';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const CLOCK =
  /(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]m)? ?(?:z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?(?: [a-z]{3,5})?)?$/;
/** The usual forms, on days that every year has. They need no calendar. */
const PLAIN_TIMESTAMP =
  /^\d{4}(?!0229|0230)(?:(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|30)|(?:0[13578]|1[02])31)(?:[01]\d|2[0-3])[0-5]\d[0-5]\d(?:\d{3})?$/;
const PLAIN_ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d):(\d\d)(?:\.(\d{3}))?Z?)?$/;
const LONGEST_DATE = 80;

export type DateReading = { readonly timestamp: string } | { readonly fault: 'ambiguous' | 'unknown' };
type Day = readonly [year: string, month: string, day: string];

const UNKNOWN: DateReading = { fault: 'unknown' };
const twoDigits = (number: string | number) => String(number).padStart(2, '0');

function stampOf(date: Date, hasMilliseconds: boolean): DateReading {
  const year = date.getUTCFullYear();
  return year < 0 || year > 9999 ? UNKNOWN : { timestamp: formatTimestamp(date).slice(0, hasMilliseconds ? 17 : 14) };
}

function readDigits(digits: string): DateReading {
  // Seconds or milliseconds since 1970, as some note-taking programs write them.
  if (/^1[0-8]\d{8}(?:\d{3})?$/.test(digits))
    return { timestamp: formatTimestamp(new Date(Number(digits.padEnd(13, '0')))) };
  const day = digits.length >= 8 ? parseTimestamp(digits.slice(0, 8)) : undefined;
  if (!day) return UNKNOWN;
  // Timestamps typed by hand lose digits or run to 86 seconds. TW5 makes the best of them, and so does this.
  const part = (start: number, end: number) => Number(digits.slice(start, end));
  day.setUTCHours(part(8, 10), part(10, 12), part(12, 14), part(14, 17));
  return stampOf(day, digits.length > 14);
}

/** The days that the text could mean. */
function readDay(text: string): Day[] {
  const parts = text.replace(/(?<=\d)(?:st|nd|rd|th)\b/, '').split(/[-/., ]+/);
  const [first = '', second = '', third = ''] = parts;
  if (parts.length !== 3) return [];
  const monthNamed = (name: string) => name.length >= 3 && MONTHS.findIndex((month) => month.startsWith(name)) + 1;
  const [leading, middle] = [monthNamed(first), monthNamed(second)];
  if (/^\d{4}$/.test(first)) return [[first, String(middle || second), third]];
  if (leading) return [[third, String(leading), second]];
  if (middle || Number(first) === Number(second)) return [[third, String(middle || second), first]];
  return [
    [third, first, second],
    [third, second, first],
  ];
}

/** Reads a date as people write it, to a UTC timestamp of 14 or 17 digits. A time with no zone is UTC. */
export function readDate(value: string): DateReading {
  if (PLAIN_TIMESTAMP.test(value)) return { timestamp: value };
  const iso = PLAIN_ISO.exec(value);
  const digits = iso && `${iso[1]}${iso[2]}${iso[3]}${iso[4] ?? '00'}${iso[5] ?? '00'}${iso[6] ?? '00'}${iso[7] ?? ''}`;
  if (digits && PLAIN_TIMESTAMP.test(digits)) return { timestamp: digits };
  if (/^\d+$/.test(value)) return readDigits(value);
  if (value.length > LONGEST_DATE) return UNKNOWN;
  const text = value.trim().toLowerCase().replace(/\s+/g, ' ').replace(WEEKDAY, '');
  const compact = /^(\d{8})(?:t(\d{4}|\d{6})z?)?$/.exec(text);
  if (compact) return readDigits(compact[1] + (compact[2] ?? ''));

  const clock = CLOCK.exec(text);
  const [, hour = '0', minute = '00', second = '00', fraction, half, sign, zoneHours = '0', zoneMinutes = '0'] =
    clock ?? [];
  const time = twoDigits(half ? (Number(hour) % 12) + (half === 'pm' ? 12 : 0) : hour) + minute + second;
  const milliseconds = (fraction ?? '').padEnd(3, '0').slice(0, 3);
  const [date, other] = readDay(text.slice(0, clock?.index))
    .filter(([year, month, day]) => year.length === 4 && month.length <= 2 && day.length <= 2)
    .flatMap(
      ([year, month, day]) => parseTimestamp(year + twoDigits(month) + twoDigits(day) + time + milliseconds) ?? [],
    );
  if (!date) return UNKNOWN;
  if (other) return { fault: 'ambiguous' };
  const offset = (sign === '-' ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes)) * 60_000;
  return stampOf(new Date(date.getTime() - offset), Boolean(fraction));
}
