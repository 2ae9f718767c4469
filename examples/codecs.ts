import { StringType } from "doric-gen";

export class User {
  readonly name: string;
  readonly surname: string;

  constructor(name: string, surname: string) {
    this.name = name;
    this.surname = surname;
  }
}

/** A `User`, stored as "name#surname". The config binds it to `users.user`. */
export const UserType = StringType.customType("User", {
  decode: (stored) => {
    const [name = "", surname = ""] = stored.split("#");
    return new User(name, surname);
  },
  encode: (user) => `${user.name}#${user.surname}`,
}).withMethods({
  name: (user) => user.cast(StringType).substringIndex("#", 1),
  surname: (user) => user.cast(StringType).substringIndex("#", -1),
});

export const StateType = StringType.oneOf("single", "relation", "married");
