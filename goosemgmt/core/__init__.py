"""What pages and API routes share: rounded figures, the look of charts, forms and paging."""
