export const DEFAULT_DATE_FORMAT = 'DD MMM YYYY';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
const DAY = 86_400_000;

const pad = (value: number): string => String(value).padStart(2, '0');
const hour12 = (date: Date): number => date.getUTCHours() % 12 || 12;
const half = (date: Date): string => (date.getUTCHours() < 12 ? 'am' : 'pm');

/** An ISO week belongs to the year of its Thursday. */
function thursdayOf(date: Date): Date {
  return new Date(date.getTime() + (4 - (date.getUTCDay() || 7)) * DAY);
}

function weekOf(date: Date): number {
  const thursday = thursdayOf(date);
  return Math.floor((thursday.getTime() - Date.UTC(thursday.getUTCFullYear(), 0)) / DAY / 7) + 1;
}

function ordinal(day: number): string {
  return day + ((day < 4 || day > 20 ? ['th', 'st', 'nd', 'rd'][day % 10] : undefined) ?? 'th');
}

/** Longer codes come before those that they start with. */
const CODES: Readonly<Record<string, (date: Date) => string | number | undefined>> = {
  '0hh12': (date) => pad(hour12(date)),
  hh12: hour12,
  '0hh': (date) => pad(date.getUTCHours()),
  hh: (date) => date.getUTCHours(),
  mmm: (date) => MONTHS[date.getUTCMonth()]?.slice(0, 3),
  '0mm': (date) => pad(date.getUTCMinutes()),
  mm: (date) => date.getUTCMinutes(),
  '0ss': (date) => pad(date.getUTCSeconds()),
  ss: (date) => date.getUTCSeconds(),
  am: half,
  pm: half,
  AM: (date) => half(date).toUpperCase(),
  PM: (date) => half(date).toUpperCase(),
  wYYYY: (date) => thursdayOf(date).getUTCFullYear(),
  wYY: (date) => pad(thursdayOf(date).getUTCFullYear() % 100),
  YYYY: (date) => date.getUTCFullYear(),
  YY: (date) => pad(date.getUTCFullYear() % 100),
  MMM: (date) => MONTHS[date.getUTCMonth()],
  '0MM': (date) => pad(date.getUTCMonth() + 1),
  MM: (date) => date.getUTCMonth() + 1,
  '0WW': (date) => pad(weekOf(date)),
  WW: weekOf,
  DDD: (date) => DAYS[date.getUTCDay()],
  ddd: (date) => DAYS[date.getUTCDay()]?.slice(0, 3),
  '0DD': (date) => pad(date.getUTCDate()),
  DDth: (date) => ordinal(date.getUTCDate()),
  DD: (date) => date.getUTCDate(),
  TZD: () => '+00:00',
};
const CODE = new RegExp(`${Object.keys(CODES).join('|')}|\\\\`, 'g');

/** Fills in one of Classic's date formats, in UTC and in English. A backslash breaks up what would be a code. */
export function formatDate(date: Date, format: string): string {
  return format.replace(CODE, (code) => String(CODES[code]?.(date) ?? ''));
}
