"""Draw vector charts whose series differ in weight, dash and marker, never in colour alone."""
