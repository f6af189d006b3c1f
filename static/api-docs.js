// The browsable API. Its requests go with the reader's own sign-in, and to this server only.
const csrf = document.getElementById("api")?.dataset.csrf;
SwaggerUIBundle({
  url: "/api/v1/schema/",
  dom_id: "#api",
  validatorUrl: null,
  requestInterceptor: (request) => ({ ...request, headers: { ...request.headers, "X-CSRFToken": csrf } }),
});
