// Reads a time that a message names, such as "try again at 12:16 PM" or "resets Dec 26, 3pm (Asia/Shanghai)".

const MINUTE_MS = 60_000;
const DAY_MS = 24 * 60 * MINUTE_MS;
/** Messages round their times down, so a time that has only just passed does not mean tomorrow. */
const JUST_PASSED_MS = 60 * MINUTE_MS;
const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];

const NAMED_TIME = new RegExp(
  [
    /\b(?:try again|retry|resets?|regain access)(?: (?:at|on|after))? /.source,
    `(?:(?<isoDate>\\d{4}-\\d\\d-\\d\\d)(?:T| at | )|(?<month>${MONTHS.join('|')})[a-z]* (?<day>\\d\\d?)(?:st|nd|rd|th)?(?:,? (?<year>\\d{4}))?,? (?:at )?)?`,
    /(?<hour>\d\d?)(?=:\d\d|\s?[ap]m\b)(?::(?<minute>\d\d)(?::(?<second>\d\d)(?:\.\d+)?)?)?(?:\s?(?<half>[ap])m\b)?/
      .source,
    /(?: ?(?<offset>[+-]\d\d:?\d\d)| ?(?<utc>Z|UTC|GMT)\b| \((?<zone>[\w/+-]+)\))?/.source,
  ].join(''),
  'i',
);

/** `localZone` is the time zone of the program that wrote the message. Returns undefined if no future time is named. */
export function namedTime(message: string, now: number, localZone?: string): number | undefined {
  const parts: Partial<Record<string, string>> | undefined = NAMED_TIME.exec(message)?.groups;
  if (!parts) return undefined;
  const { isoDate, month, day, year, hour, minute = 0, second = 0, half, offset, utc, zone } = parts;
  const offsetAt = offset ? () => parseOffset(offset) : offsetsOf(utc ? 'UTC' : (zone ?? localZone));
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const sinceMidnight = ((hours * 60 + Number(minute)) * 60 + Number(second)) * 1000;

  // The dates that the message may mean, earliest first, each as its midnight in UTC.
  const today = Math.floor((now + offsetAt(now)) / DAY_MS) * DAY_MS;
  const thisYear = new Date(today).getUTCFullYear();
  const years = year ? [Number(year)] : [thisYear, thisYear + 1];
  const dates = month
    ? years.map((each) => Date.UTC(each, MONTHS.indexOf(month.toLowerCase()), Number(day)))
    : isoDate
      ? [Date.parse(isoDate)]
      : [today - DAY_MS, today, today + DAY_MS];
  const time = dates
    .map((date) => date + sinceMidnight)
    .map((onClock) => onClock - offsetAt(onClock - offsetAt(onClock)))
    .find((each) => each > now - JUST_PASSED_MS);
  return time !== undefined && time > now ? time : undefined;
}

/** Returns how far the zone's clocks are ahead of UTC at a time. An unknown zone counts as that of this machine. */
function offsetsOf(timeZone: string | undefined): (time: number) => number {
  try {
    const format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    return (time) => (Number.isNaN(time) ? 0 : parseOffset(format.format(time)));
  } catch {
    return (time) => -new Date(time).getTimezoneOffset() * MINUTE_MS;
  }
}

function parseOffset(text: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)$/.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE_MS;
}
