// What a name of an object may be, and the order of names.

const encoder = new TextEncoder();

export const utf8 = (text) => encoder.encode(text);

/** A string with one character for each byte of the name, so that < compares names as the members do. */
export const sortKey = (name) => (/^[\0-\x7f]*$/.test(name) ? name : String.fromCharCode(...utf8(name)));

export const isName = (text) => /^[^\p{Cc}\p{Cs}]{1,200}$/u.test(text) && sortKey(text).length <= 200;

export const NAME_RULE = "1 to 200 bytes of UTF-8, with no control character";
