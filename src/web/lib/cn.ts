import { clsx, type ClassValue } from 'clsx';
import { twMerge } from 'tailwind-merge';

/** Joins class names. If two classes conflict, the later class wins. */
export function cn(...classes: ClassValue[]): string {
  return twMerge(clsx(classes));
}
