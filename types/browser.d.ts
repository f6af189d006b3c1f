// What the scripts use beyond tsconfig.json's `lib`.

// Safari has had findLast since 15.4. The rest of es2023.array, such as toSorted, needs 16.
interface Array<T> {
  findLast(test: (value: T, index: number) => unknown): T | undefined;
}

type Control = HTMLInputElement | HTMLSelectElement;

/** From drf-spectacular's copy of Swagger UI. */
declare function SwaggerUIBundle(options: {
  url: string;
  dom_id: string;
  validatorUrl: string | null;
  requestInterceptor(request: { headers: Record<string, string> }): object;
}): unknown;
