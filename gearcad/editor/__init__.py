"""`gearcad edit`: a page in the browser that redraws a design as its keys are changed."""
