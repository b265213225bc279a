import cleanExit from "eslint-plugin-clean-exit";

export default cleanExit.configs["recommended-type-checked"];
