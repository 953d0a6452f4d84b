/** Breaks a type in xqtype's notation into indented lines. It still parses as the same type. */

/** Text between brackets, cut after each `,` and before each `|`. */
type Group = Part[][];
type Part = string | { open: string; group: Group; close: string };

// Braces hold a count or a namespace, whose commas and brackets mean nothing here.
const TOKEN = /\{[^}]*\}|[()[\],|]|[^()[\],|{]+/g;

export function layOut(type: string, width = 50): string {
  return lines(read(type.matchAll(TOKEN)).group, "", width).join("\n");
}

function read(tokens: Iterator<RegExpMatchArray>): { group: Group; close: string } {
  let member: Part[] = [];
  const group = [member];
  for (let next = tokens.next(); !next.done; next = tokens.next()) {
    const [token] = next.value;
    if (token === ")" || token === "]") return { group, close: token };
    if (token === "(" || token === "[") {
      member.push({ open: token, ...read(tokens) });
    } else if (token === "," || token === "|") {
      if (token === ",") member.push(token);
      member = token === "|" ? [token] : [];
      group.push(member);
    } else {
      member.push(token);
    }
  }
  return { group, close: "" };
}

function flat(parts: Part[]): string {
  return parts
    .map((part) =>
      typeof part === "string" ? part : part.open + flat(part.group.flat()) + part.close,
    )
    .join("");
}

function lines(group: Group, indent: string, width: number): string[] {
  const whole = indent + flat(group.flat()).trim();
  return whole.length <= width
    ? [whole]
    : group.flatMap((each) => memberLines(each, indent, width));
}

function memberLines(member: Part[], indent: string, width: number): string[] {
  const fits = indent.length + flat(member).trim().length <= width;
  const done: string[] = [];
  let line = "";
  for (const part of member) {
    if (typeof part === "string" || fits || isOneName(part.group)) {
      line += flat([part]);
    } else {
      done.push(indent + line.trimStart() + part.open, ...lines(part.group, `${indent}  `, width));
      line = part.close;
    }
  }
  return [...done, indent + line.trim()];
}

function isOneName(group: Group): boolean {
  return group.length === 1 && group.flat().every((part) => typeof part === "string");
}
