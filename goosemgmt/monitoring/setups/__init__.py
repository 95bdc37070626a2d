"""A population's set-up as one document, which pages, the API and folders all change one way."""
