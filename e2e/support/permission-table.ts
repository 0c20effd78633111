// Who may call each route. It is written by hand and imports nothing of the product, so that it can disagree with it.

const ANYONE = "anyone";
const ADMIN = "admin";
const UPDATERS = "admin approver";
const READERS = "admin approver auditor";
const PEOPLE = "admin approver auditor member";
const REQUESTERS = "admin approver member";

export const WHO_MAY = {
  "GET /api/health": ANYONE,
  "GET /api/v1/openapi.json": ANYONE,
  "POST /api/v1/setup": ANYONE,
  "POST /api/v1/invitations/accept": ANYONE,
  "POST /api/v1/tokens": ANYONE,

  "GET /api/v1/me": PEOPLE,
  "PUT /api/v1/me/password": PEOPLE,
  "POST /api/v1/me/tokens": PEOPLE,
  "GET /api/v1/me/sessions": PEOPLE,
  "DELETE /api/v1/me/sessions/{id}": PEOPLE,

  "GET /api/v1/users": ADMIN,
  "POST /api/v1/users": ADMIN,
  "PATCH /api/v1/users/{id}": ADMIN,
  "POST /api/v1/users/{id}/invitation": ADMIN,
  "DELETE /api/v1/users/{id}/identity": ADMIN,
  "GET /api/v1/groups": ADMIN,
  "PUT /api/v1/groups/{name}": ADMIN,
  "DELETE /api/v1/groups/{name}": ADMIN,
  "POST /api/v1/group-matches": ADMIN,
  "GET /api/v1/keys": ADMIN,
  "POST /api/v1/keys": ADMIN,
  "DELETE /api/v1/keys/{id}": ADMIN,
  "GET /api/v1/categories": PEOPLE,
  "PUT /api/v1/categories/{id}": ADMIN,
  "DELETE /api/v1/categories/{id}": ADMIN,
  "POST /api/v1/category-checks": ADMIN,

  "GET /api/v1/apps": `${PEOPLE} config:read`,
  "POST /api/v1/apps": ADMIN,
  "POST /api/v1/config-checks": ADMIN,
  "GET /api/v1/apps/{app}": `${PEOPLE} config:read`,
  "PATCH /api/v1/apps/{app}": ADMIN,
  "GET /api/v1/apps/{app}/access": ADMIN,
  "PUT /api/v1/apps/{app}/access": ADMIN,
  "GET /api/v1/apps/{app}/access/explanation": ADMIN,
  "GET /api/v1/apps/{app}/secret-paths": ADMIN,
  "PUT /api/v1/apps/{app}/secret-paths": ADMIN,

  "GET /api/v1/apps/{app}/live": "config:deliver",
  "POST /api/v1/apps/{app}/gateway-reports": "config:deliver",
  "POST /api/v1/apps/{app}/drifts": "config:deliver",
  "GET /api/v1/apps/{app}/gateways": `${READERS} config:read`,
  "DELETE /api/v1/apps/{app}/gateways/{id}": UPDATERS,
  "GET /api/v1/apps/{app}/drifts/{id}": `${READERS} config:read`,
  "DELETE /api/v1/apps/{app}/drifts/{id}": UPDATERS,
  "POST /api/v1/apps/{app}/drifts/{id}/change-request": UPDATERS,
  "GET /api/v1/apps/{app}/versions/{version}/arrivals": `${READERS} config:read`,

  "GET /api/v1/apps/{app}/config": `${PEOPLE} config:read`,
  "PUT /api/v1/apps/{app}/config": `${UPDATERS} config:write`,
  "POST /api/v1/apps/{app}/config/preview": `${PEOPLE} config:read config:write requests:submit`,
  "GET /api/v1/apps/{app}/versions": `${READERS} config:read`,
  "GET /api/v1/apps/{app}/versions/{version}": `${READERS} config:read`,
  "PATCH /api/v1/apps/{app}/versions/{version}": ADMIN,
  "GET /api/v1/apps/{app}/diff": `${READERS} config:read`,
  "GET /api/v1/apps/{app}/rollback": `${READERS} config:read config:write`,
  "POST /api/v1/apps/{app}/rollback": `${UPDATERS} config:write`,

  "POST /api/v1/apps/{app}/change-requests": `${REQUESTERS} requests:submit`,
  "GET /api/v1/change-requests": `${PEOPLE} requests:submit`,
  "GET /api/v1/change-request-counts": `${PEOPLE} requests:submit`,
  "GET /api/v1/change-requests/{id}": `${PEOPLE} requests:submit`,
  "POST /api/v1/change-requests/{id}/approve": UPDATERS,
  "POST /api/v1/change-requests/{id}/reject": UPDATERS,
  "POST /api/v1/change-requests/{id}/withdraw": `${REQUESTERS} requests:submit`,
  "GET /api/v1/activity": `${READERS} audit:read`,
  "GET /api/v1/activity/counts": `${READERS} audit:read`,

  "GET /api/audit-logs": "audit:read",
  "GET /api/audit-logs/{id}": "audit:read",
  "GET /api/audit-logs/{id}/verify": "audit:read",
  "GET /api/audit-logs/filterdata": "audit:read",
  "GET /api/audit-logs/export": "audit:read",
  "GET /api/v1/events": `${READERS} audit:read`,
  "GET /api/v1/events/{id}": `${READERS} audit:read`,
  "GET /api/v1/event-filters": `${READERS} audit:read`,
  "GET /api/v1/event-counts": `${READERS} audit:read`,
  "GET /api/v1/event-export": `${READERS} audit:read`,
  "GET /api/v1/ledgers/{name}/checkpoint": `${READERS} audit:read`,
  "GET /api/v1/ledgers/{name}/proof": `${READERS} audit:read`,
  "GET /api/v1/ledgers/{name}/consistency": `${READERS} audit:read`,
  "GET /api/v1/verifications/latest": `${READERS} audit:read`,
  "POST /api/v1/verifications": `${READERS} audit:read`,
  "GET /api/v1/evidence": READERS,
  "POST /api/v1/apps/{app}/reseal": ADMIN,
};

/** Every other call but a GET has to append an event. */
export const STORES_NOTHING = [
  "POST /api/v1/group-matches",
  "POST /api/v1/category-checks",
  "POST /api/v1/config-checks",
  "POST /api/v1/apps/{app}/config/preview",
];

export const AUDITED_READS = [
  "GET /api/v1/apps/{app}/live",
  "GET /api/audit-logs/export",
  "GET /api/v1/event-export",
  "GET /api/v1/evidence",
];
