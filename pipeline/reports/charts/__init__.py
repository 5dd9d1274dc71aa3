"""Vector charts. Series differ in weight, dash and marker, never in colour alone."""
