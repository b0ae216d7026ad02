export const HOSTS = ['github', 'netlify', 'cloudflare', 's3'] as const;

export type Host = (typeof HOSTS)[number];
