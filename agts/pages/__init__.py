"""All the HTML, CSS and JavaScript: the review page in review/, and the app's screens in app/."""
