"""The LTI 1.3 tool: login, launch, deep linking and registration."""
