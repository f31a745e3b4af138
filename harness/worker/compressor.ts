/** Every patch is also measured after this one compressor. Brotli's 10 and 11 would take far longer than most encoders do. */
export const COMPRESSOR_QUALITY = 9;
export const COMPRESSOR = `Brotli quality ${COMPRESSOR_QUALITY}`;
