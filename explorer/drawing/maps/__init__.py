"""The hierarchy as one map: regions inside regions, or discs inside discs."""
