export { publicTextOf } from '../../wiki/comments/public-text.ts';
