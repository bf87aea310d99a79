"""Problems further afield: small discrete ones, each typed as rows of text."""
