export function carrierFor(country) {
  if (country === "DE") {
    return "DHL";
  } else if (country === "FR") {
    return "Colissimo";
  } else if (country === "NL") {
    return "PostNL";
  } else {
    return "UPS";
  }
}

export function notify(parcel, mailer) {
  switch (parcel.state) {
    case "delayed":
      mailer.apologise(parcel);
    case "delivered":
      mailer.askForReview(parcel);
      break;
  }
}
