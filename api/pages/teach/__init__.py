"""The instructor's pages."""

from api.pages.teach import authoring, course, dashboard, deliveries, mistakes, roster, students

ROUTERS = [module.router for module in (course, authoring, dashboard, mistakes, students, roster, deliveries)]
