const ISO =
  /^(\d{4})-?(\d\d)-?(\d\d)(?:[T ](\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d{1,12}))?)?)?(Z|[+ -]\d\d(?::?\d\d)?)?)?$/i;
const PLAIN = /^2\d{3}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;

/** An ISO 8601 time, with or without its separators, to the millisecond. Without an offset it is in UTC, and a space stands for an unescaped plus. */
export function parseMoment(text: string): Date | undefined {
  // Most are written as JavaScript writes them. Only a day that does not exist is then read as another.
  const plain = PLAIN.test(text) ? new Date(text) : undefined;
  if (plain?.getUTCDate() === Number(text.slice(8, 10))) return plain;
  const [, year, month, date, hour = "00", minute = "00", second = "00", fraction = "0", zone = "Z"] =
    ISO.exec(text) ?? [];
  if (year === undefined) return undefined;
  const [day, clock] = [`${year}-${month}-${date}`, `${hour}:${minute}:${second}.${fraction}`];
  const offset = zone
    .toUpperCase()
    .replace(" ", "+")
    .replace(/^([+-]\d\d):?(\d\d)?$/, (_all, hours: string, minutes = "00") => `${hours}:${minutes}`);
  const moment = new Date(`${day}T${clock}${offset}`);
  // Date takes 30 February for a day in March.
  const isRealDay = Number(day.slice(8)) <= 28 || new Date(day).getUTCDate() === Number(day.slice(8));
  return day >= "1970" && day < "9999" && isRealDay && !Number.isNaN(moment.getTime()) ? moment : undefined;
}
