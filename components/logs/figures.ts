export function dollars(amount: number): string {
  return amount.toLocaleString("en", {
    style: "currency",
    currency: "USD",
    ...(amount > 0 && amount < 1 && { maximumSignificantDigits: 2 }),
  });
}

export function seconds(amount: number): string {
  return amount < 1 ? `${Math.round(amount * 1000)} ms` : `${amount.toFixed(amount < 10 ? 2 : 0)} s`;
}

export function percent(share: number): string {
  return share.toLocaleString("en", { style: "percent", maximumFractionDigits: 1 });
}
