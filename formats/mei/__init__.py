"""MEI of any age and shape, brought to the one form that is engraved and interpreted."""
