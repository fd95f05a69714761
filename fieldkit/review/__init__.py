"""One chain for each member: cast, strong enough, stressed, approved, grouted and sealed."""
