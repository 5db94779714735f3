import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lexer, walkTokens, type MarkedToken } from 'marked';
import { root } from './needs';

/** From the project's root. */
export const PAGES = [
  'README.md',
  ...readdirSync(join(root, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : [])),
];

export const textOf = (page: string) => readFileSync(join(root, page), 'utf8');

export function tokensOf<Type extends MarkedToken['type']>(page: string, type: Type) {
  const found: unknown[] = [];
  void walkTokens(lexer(textOf(page)), (token) => void (token.type === type && found.push(token)));
  return found as Extract<MarkedToken, { type: Type }>[];
}

export const codeBlocks = (language: string) =>
  PAGES.flatMap((page) =>
    tokensOf(page, 'code').flatMap(({ lang, text }) => (lang === language ? { page, text } : [])),
  );
